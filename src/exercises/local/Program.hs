import Cases
import Control.Monad.Reader

draw :: FilePath -> ReaderT String IO ()
draw path = do
  indent <- ask
  liftIO (putStrLn (indent ++ path))
  directory <- liftIO (isDirectory path)
  when directory $ do
    entries <- liftIO (contents path)
    forM_ entries $ \entry ->
      local (++ "- ") (draw entry)

-- Set-up
main :: IO ()
main = onEachTree $ \_ -> contents "home" >> runReaderT (draw "home") ""
