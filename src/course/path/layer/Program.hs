import Control.Monad.IO.Class
import Data.List (sort)
import Helpers (onDisk)
import System.Directory (listDirectory)
import System.FilePath ((</>))

class Monad m => FileSystem m where
  readDirectory :: FilePath -> m [FilePath]

instance FileSystem IO where
  readDirectory = listDirectory

contents :: FileSystem m => FilePath -> m [FilePath]
contents path = do
  names <- readDirectory path
  pure (map (path </>) (sort names))

walk :: (FileSystem m, MonadIO m) => m ()
walk = do
  entries <- contents "home"
  liftIO (mapM_ putStrLn entries)
  liftIO (putStrLn ("home has " ++ show (length entries)))

main :: IO ()
main = onDisk walk
