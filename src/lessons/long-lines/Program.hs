import Control.Exception (try)
import Control.Monad.Except
import Control.Monad.Writer
import Demo (withTree)
import System.IO.Error (isDoesNotExistError)

data Event = Attempting FilePath | Counted FilePath Int
type Events = ExceptT IOError (WriterT [Event] IO)

countLongLines :: Int -> FilePath -> IO Int
countLongLines longerThan path =
  length . filter ((> longerThan) . length) . lines <$> readFile path

checkLongLines :: Int -> FilePath -> Events Int
checkLongLines longerThan path = do
  tell [Attempting path]
  count <- ExceptT (lift (try (countLongLines longerThan path)))
  tell [Counted path count]
  pure count

describe :: Event -> String
describe (Attempting path) = path ++ ": reading"
describe (Counted path count) = path ++ ": " ++ show count ++ " long lines"

main :: IO ()
main = withTree [("poem.txt", "ant\nbeetle\nox\nwoodpecker\nI\n")] $
  forM_ ["poem.txt", "missing.txt"] $ \path -> do
    (result, events) <- runWriterT (runExceptT (checkLongLines 3 path))
    mapM_ (putStrLn . describe) events
    putStrLn (either (("failed: " ++) . explain path) (const "succeeded") result)
  where
    explain path e = if isDoesNotExistError e then path ++ ": no such file or directory" else show e
