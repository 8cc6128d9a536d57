import Control.Monad.Reader
import Control.Monad.State
import Helpers (contents, depth, isDirectory, onDisk)

type App = StateT Int (ReaderT Int IO)

loop :: FilePath -> App ()
loop path = do
  entries <- liftIO (contents path)
  liftIO (print (path, length entries))
  modify (+ length entries)
  maxDepth <- ask
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when (directory && depth entry <= maxDepth) (loop entry)

summed :: ReaderT Int IO ()
summed = do
  total <- execStateT (loop "home") 0
  liftIO (print total)

main :: IO ()
main = onDisk (runReaderT summed 1)
