import Control.Exception (try)
import Control.Monad.Except
import Control.Monad.Writer
import Demo (explain, withTree)
import System.IO (readFile')

type Events = ExceptT IOError (WriterT [String] IO)

countLongLines :: String -> Int
countLongLines = length . filter ((> 3) . length) . lines

checkLongLines :: FilePath -> Events ()
checkLongLines path = do
  tell [path ++ ": reading"]
  -- readFile' reads the whole file now. The lazy readFile could
  -- fail later, outside try.
  text <- ExceptT (lift (try (readFile' path)))
  let count = countLongLines text
  tell [path ++ ": " ++ show count ++ " long lines"]

report :: FilePath -> IO ()
report path = do
  (result, events) <- runWriterT (runExceptT (checkLongLines path))
  mapM_ putStrLn events
  putStrLn $ case result of
    Left problem -> "failed: " ++ explain problem
    Right () -> "succeeded"

demo :: IO ()
demo = withTree files $
  mapM_ report ["poem.txt", "missing.txt", "logo.png"]

-- Set-up
files :: [(FilePath, String)]
files = [("poem.txt", "ant\nbeetle\nox\nwoodpecker\nI\n"), ("logo.png", "\137PNG")]

main :: IO ()
main = demo
