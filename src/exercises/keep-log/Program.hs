import Cases
import Control.Exception (try)
import Control.Monad.Except
import Control.Monad.Writer

type Count = (FilePath, Int)

type App = ExceptT IOError (WriterT [Count] IO)

loop :: FilePath -> App ()
loop path = do
  entries <- liftIO (try (contents path)) >>= liftEither
  tell [(path, length entries)]
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when directory (loop entry)

survey :: FilePath -> IO (Either IOError (), [Count])
survey path = runWriterT (runExceptT (loop path))

-- Set-up
main :: IO ()
main = onEachTree (const (survey "home"))
