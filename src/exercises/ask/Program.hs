import Cases
import Control.Monad.Reader
import Data.List (isSuffixOf)

matching :: [FilePath] -> ReaderT String IO [FilePath]
matching paths = do
  suffix <- ask
  pure (filter (\path -> isSuffixOf suffix path) paths)

-- Set-up
main :: IO ()
main = onEachTree $ \paths -> mapM (runReaderT (matching paths)) [".txt", "/"]
