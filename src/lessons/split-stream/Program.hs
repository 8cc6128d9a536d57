import Control.Foldl (FoldM)
import qualified Control.Foldl as Fold
import Control.Monad
import Data.List (sort)
import Demo (countRead, withReadCount, example, withTree)
import Pipes
import qualified Pipes.Prelude as Pipes
import System.Directory (listDirectory)
import System.FilePath ((</>))
import System.IO
import System.Posix (getSymbolicLinkStatus, isDirectory)

type Entry = (FilePath, Bool)

entries :: FilePath -> Producer Entry IO ()
entries directory = do
  yield (directory, True)
  names <- lift (countRead >> listDirectory directory)
  forM_ (map (directory </>) (sort names)) $ \path -> do
    status <- lift (getSymbolicLinkStatus path)
    if isDirectory status then entries path else yield (path, False)

toFile :: FilePath -> (FoldM IO Entry () -> IO ()) -> IO ()
toFile file use = withFile file WriteMode $ \handle ->
  use (Fold.mapM_ (hPutStrLn handle . fst))

-- <* joins two folds into one that feeds each entry to both.
split :: FilePath -> FilePath -> FilePath -> IO ()
split root everything directories =
  toFile everything $ \first ->
    toFile directories $ \second ->
      Fold.impurely Pipes.foldM
        (first <* Fold.prefilterM (pure . snd) second)
        (entries root)

report :: FilePath -> FilePath -> FilePath -> IO ()
report root everything directories = do
  (_, reads) <- withReadCount (split root everything directories)
  putStrLn ("directories read: " ++ show reads)
  forM_ [everything, directories] $ \file -> do
    paths <- lines <$> readFile file
    putStrLn (file ++ ": " ++ show (length paths) ++ " paths")

demo :: IO ()
demo = withTree example (report "example" "all.txt" "directories.txt")

-- Set-up
main :: IO ()
main = demo
