import Cases
import Control.Exception (try)
import Control.Monad.Except
import Control.Monad.Writer

type Count = (FilePath, Int)

type App = WriterT [Count] (ExceptT IOError IO)

loop :: FilePath -> App ()
loop path = do
  entries <- liftIO (try (contents path)) >>= liftEither
  tell [(path, length entries)]
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when directory (loop entry)

survey :: FilePath -> App ()
survey root = do
  folders <- liftIO (contents root >>= filterM isDirectory)
  forM_ folders $ \folder ->
    loop folder `catchError` \_ -> tell [(folder, -1)]

-- Set-up
main :: IO ()
main = onEachTree (const (failing (execWriterT (survey "home"))))
