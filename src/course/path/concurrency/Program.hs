import Control.Concurrent.Async (mapConcurrently)
import Control.Monad.Writer
import Helpers (Count, isDirectory, onDisk, slowContents)

type App = WriterT [Count] IO

loop :: FilePath -> App ()
loop path = do
  entries <- liftIO (slowContents path)
  tell [(path, length entries)]
  folders <- liftIO (filterM isDirectory entries)
  logs <- liftIO (mapConcurrently (execWriterT . loop) folders)
  tell (concat logs)

counts :: IO [Count]
counts = execWriterT (loop "home")

main :: IO ()
main = onDisk (counts >>= print)
