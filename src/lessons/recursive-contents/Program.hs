import Control.Monad
import Data.List (sort)
import Demo (countRead, withReadCount, example, withTree)
import System.Directory (listDirectory)
import System.FilePath ((</>))
import System.IO.Unsafe (unsafeInterleaveIO)
import qualified System.Posix as Posix

contents :: FilePath -> IO [FilePath]
contents path = do
  names <- countRead >> listDirectory path
  pure (map (path </>) (sort names))

isDirectory :: FilePath -> IO Bool
isDirectory path =
  Posix.isDirectory <$> Posix.getSymbolicLinkStatus path

getRecursiveContents :: FilePath -> IO [FilePath]
getRecursiveContents path = do
  entries <- contents path
  fmap concat . forM entries $ \entry -> do
    directory <- isDirectory entry
    if directory then getRecursiveContents entry else pure [entry]

depthFirstDirectories :: FilePath -> IO [FilePath]
depthFirstDirectories path = do
  below <- filterM isDirectory =<< contents path
  rest <- mapM (unsafeInterleaveIO . depthFirstDirectories) below
  pure (path : concat rest)

measure :: String -> IO [FilePath] -> IO ()
measure title walk = do
  -- A lazy walk reads directories while its list is being printed,
  -- so the printing must be inside withReadCount.
  (_, reads) <- withReadCount $
    putStrLn . ((title ++ ": ") ++) . unwords =<< walk
  putStrLn ("  directories read: " ++ show reads)

report :: FilePath -> IO ()
report root = do
  measure "eager, take 1" (take 1 <$> getRecursiveContents root)
  measure "lazy, take 1" (take 1 <$> depthFirstDirectories root)
  measure "lazy, all" (depthFirstDirectories root)

demo :: IO ()
demo = withTree example (report "example")

-- Set-up
main :: IO ()
main = demo
