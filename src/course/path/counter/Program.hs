import Control.Monad.Writer
import Helpers (contents, isDirectory, onDisk)

type Count = (FilePath, Int)

type Counts = WriterT [Count] IO

loop :: FilePath -> Counts ()
loop path = do
  entries <- lift (contents path)
  tell [(path, length entries)]
  forM_ entries $ \entry -> do
    directory <- lift (isDirectory entry)
    when directory (loop entry)

countEntries2 :: FilePath -> IO [Count]
countEntries2 path = do
  (_, counts) <- runWriterT (loop path)
  pure counts

main :: IO ()
main = onDisk (countEntries2 "home" >>= print)
