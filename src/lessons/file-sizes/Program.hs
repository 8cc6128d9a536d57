import Control.Monad (forM_)
import Data.List (sort)
import Demo (allFiles, example, withTree)
import System.Directory (getFileSize)

data FileSize = FileSize { bytes :: Integer, path :: FilePath } deriving (Eq, Ord)

stream :: FilePath -> IO [FileSize]
stream root = mapM (\file -> (`FileSize` file) <$> getFileSize file) =<< allFiles root

smallestFirst :: [FileSize] -> [FileSize]
smallestFirst = sort

fileSizes :: FilePath -> IO [FileSize]
fileSizes root = smallestFirst <$> stream root

main :: IO ()
main = withTree example $ do
  sizes <- fileSizes "example"
  forM_ sizes $ \size -> putStrLn (show (bytes size) ++ " " ++ path size)
