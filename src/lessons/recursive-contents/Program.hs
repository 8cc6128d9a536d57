import Control.Monad
import Demo (contents, counting, example, isDirectory, withTree)
import System.IO.Unsafe (unsafeInterleaveIO)

getRecursiveContents :: FilePath -> IO [FilePath]
getRecursiveContents path = do
  directory <- isDirectory path
  if directory
    then concat <$> (mapM getRecursiveContents =<< contents path)
    else pure [path]

depthFirstDirectories :: FilePath -> IO [FilePath]
depthFirstDirectories path = do
  below <- filterM isDirectory =<< contents path
  rest <- mapM (unsafeInterleaveIO . depthFirstDirectories) below
  pure (path : concat rest)

report :: String -> IO [FilePath] -> IO ()
report name action = do
  -- Printing forces the list, so it has to happen while reads are counted.
  (_, reads) <- counting (action >>= \paths -> putStrLn (name ++ ": " ++ unwords paths))
  putStrLn ("  directories read: " ++ show reads)

main :: IO ()
main = withTree example $ do
  report "eager, take 1" (take 1 <$> getRecursiveContents "example")
  report "lazy, take 1" (take 1 <$> depthFirstDirectories "example")
  report "lazy, all" (depthFirstDirectories "example")
