import Control.Monad.Writer

type Logs = ([String], [String])

data Entry = Packet String | Line String

viaSum :: Writer [Entry] ()
viaSum = do
  tell [Line "sending"]
  tell [Packet "<hello>"]
  tell [Line "sent"]

runSum :: Logs
runSum = ([p | Packet p <- entries], [l | Line l <- entries])
  where
    entries = execWriter viaSum

viaTuple :: Writer Logs ()
viaTuple = do
  tell ([], ["sending"])
  tell (["<hello>"], [])
  tell ([], ["sent"])

runTuple :: Logs
runTuple = execWriter viaTuple

type Packets = WriterT [String]
type Debug = Writer [String]

viaStack :: Packets Debug ()
viaStack = do
  lift (tell ["sending"])
  tell ["<hello>"]
  lift (tell ["sent"])

runStack :: Logs
runStack = runWriter (execWriterT viaStack)

report :: String -> Logs -> IO ()
report title (packets, debug) =
  putStrLn (title ++ ": " ++ show packets ++ " " ++ show debug)

main :: IO ()
main = do
  report "a sum type" runSum
  report "a tuple" runTuple
  report "two writers" runStack
