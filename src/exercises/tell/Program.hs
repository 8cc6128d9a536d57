import Cases
import Control.Monad.Writer

loop :: FilePath -> WriterT [FilePath] IO ()
loop path = do
  entries <- liftIO (contents path)
  when (null entries) (tell [path])
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when directory (loop entry)

emptyFolders :: FilePath -> IO [FilePath]
emptyFolders path = execWriterT (loop path)

-- Set-up
main :: IO ()
main = onEachTree (const (emptyFolders "home"))
