import Cases
import Control.Monad.Reader

data Settings = Settings { root :: FilePath, limit :: Int }

firstEntries :: ReaderT Settings IO [FilePath]
firstEntries = do
  settings <- ask
  entries <- liftIO (contents (root settings))
  pure (take (limit settings) entries)

runnable :: IO [FilePath]
runnable =
  runReaderT firstEntries (Settings { root = "home", limit = 2 })

-- Set-up
main :: IO ()
main = onEachTree (const runnable)
