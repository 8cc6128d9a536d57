import Cases
import Control.Monad.Reader
import Data.IORef

type Log = ReaderT (IORef [String]) IO

tell :: String -> Log ()
tell entry = do
  cell <- ask
  liftIO (modifyIORef cell (++ [entry]))

runLog :: Log a -> IO (a, [String])
runLog action = do
  cell <- newIORef []
  result <- runReaderT action cell
  entries <- readIORef cell
  pure (result, entries)

visit :: [FilePath] -> IO (Int, [String])
visit paths = runLog $ do
  forM_ paths tell
  pure (length paths)

-- Set-up
main :: IO ()
main = onEachTree (\paths -> visit paths >> visit paths)
