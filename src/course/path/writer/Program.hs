import Control.Monad.Reader
import Control.Monad.State
import Control.Monad.Writer
import Helpers (contents, depth, isDirectory, onDisk)

type Count = (FilePath, Int)

type App = WriterT [Count] (StateT Int (ReaderT Int IO))

loop :: FilePath -> App ()
loop path = do
  entries <- liftIO (contents path)
  tell [(path, length entries)]
  modify (+ length entries)
  maxDepth <- ask
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when (directory && depth entry <= maxDepth) (loop entry)

counts :: StateT Int (ReaderT Int IO) [Count]
counts = execWriterT (loop "home")

main :: IO ()
main = onDisk (runReaderT (runStateT counts 0) 1 >>= print)
