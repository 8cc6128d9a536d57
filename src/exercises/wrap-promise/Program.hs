import Cases
import Control.Exception (IOException, try)
import Control.Monad.Except

data Offline = Offline deriving Show

list :: IO [FilePath] -> ExceptT Offline IO [FilePath]
list fetchList = do
  result <- liftIO (try fetchList)
  case result of
    Left problem -> throwError (offline problem)
    Right paths -> pure paths

offline :: IOException -> Offline
offline _ = Offline

-- Set-up
main :: IO ()
main = onEachTree $ \paths -> do
  let action = list (putStrLn "request" >> if null paths then fail "down" else pure paths)
  putStrLn "running it twice"
  failing (action >> action)
