import Control.Monad
import Demo (contents, counting, example, isDirectory, withTree)
import System.IO

-- A source pushes each item into a sink, which is conduit without the types.
type Sink a = a -> IO ()

entries :: FilePath -> Sink (FilePath, Bool) -> IO ()
entries path sink = do
  directory <- isDirectory path
  sink (path, directory)
  when directory (mapM_ (`entries` sink) =<< contents path)

toFile :: FilePath -> (Sink (FilePath, Bool) -> IO ()) -> IO ()
toFile file use = withFile file WriteMode $ \handle -> use (hPutStrLn handle . fst)

split :: FilePath -> FilePath -> FilePath -> IO ()
split root everything directories =
  toFile everything $ \first -> toFile directories $ \second ->
    entries root (\entry -> first entry >> when (snd entry) (second entry))

main :: IO ()
main = withTree example $ do
  (_, reads) <- counting (split "example" "all.txt" "directories.txt")
  putStrLn ("directories read: " ++ show reads)
  forM_ ["all.txt", "directories.txt"] $ \file ->
    putStrLn . ((file ++ ": ") ++) . (++ " paths") . show . length . lines =<< readFile file
