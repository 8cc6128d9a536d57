import Control.Monad (forM_)
import Data.List (sortOn)
import Demo (example, withTree)
import System.Directory (listDirectory)
import System.FilePath ((</>))
import System.Posix

type FileSize = (FilePath, FileOffset)

sizes :: FilePath -> IO [FileSize]
sizes directory = do
  names <- listDirectory directory
  concat <$> mapM (below . (directory </>)) names
  where
    below path = do
      status <- getSymbolicLinkStatus path
      if isDirectory status
        then sizes path
        else pure [(path, fileSize status) | isRegularFile status]

smallestFirst :: [FileSize] -> [FileSize]
smallestFirst = sortOn (\(path, bytes) -> (bytes, path))

getFilesWithSizes :: FilePath -> IO [FileSize]
getFilesWithSizes root = smallestFirst <$> sizes root

report :: FilePath -> IO ()
report root = do
  files <- getFilesWithSizes root
  forM_ files $ \(path, bytes) -> putStrLn (show bytes ++ " " ++ path)

demo :: IO ()
demo = withTree example (report "example")

-- Set-up
main :: IO ()
main = demo
