import Control.Monad.Reader
import Helpers (contents, depth, isDirectory, onDisk)

type App = ReaderT Int IO

loop :: FilePath -> App ()
loop path = do
  entries <- liftIO (contents path)
  liftIO (print (path, length entries))
  maxDepth <- ask
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when (directory && depth entry <= maxDepth) (loop entry)

walk :: App ()
walk = loop "home"

limited :: IO ()
limited = runReaderT walk 1

main :: IO ()
main = onDisk limited
