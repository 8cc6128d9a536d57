import Control.Monad
import Data.Char (toLower)
import Data.List (isInfixOf, sort)
import Demo (countRead, withReadCount, explain, withTree)
import System.Directory (listDirectory)
import System.FilePath
import System.IO (readFile')
import System.IO.Error (catchIOError)
import System.Posix (getSymbolicLinkStatus, isDirectory, isRegularFile)

skipping :: a -> IO a -> IO a
skipping instead action = action `catchIOError` \problem ->
  instead <$ putStrLn ("skipped " ++ explain problem)

getRecursiveContents :: FilePath -> IO [FilePath]
getRecursiveContents directory = do
  names <- listDirectory directory
  concat <$> mapM (skipping [] . below . (directory </>)) (sort names)

below :: FilePath -> IO [FilePath]
below path = do
  status <- getSymbolicLinkStatus path
  if isDirectory status
    then getRecursiveContents path
    else pure [path | isRegularFile status]

findInFile :: String -> FilePath -> IO Bool
findInFile text path = do
  content <- countRead >> readFile' path
  pure (text `isInfixOf` content)

findInFolder :: String -> FilePath -> IO [FilePath]
findInFolder text root = do
  files <- filter wanted <$> getRecursiveContents root
  filterM (skipping False . findInFile text) files

wanted :: FilePath -> Bool
wanted path =
  map toLower (takeExtension path) `elem` [".py", ".xml", ".html"]

report :: String -> FilePath -> IO ()
report text root = do
  found <- findInFolder text root
  mapM_ putStrLn found
  let searches = map (findInFile text) found
  (_, built) <- withReadCount (pure searches)
  (_, run) <- withReadCount (sequence searches)
  putStrLn $ "files read by a list of searches: " ++ show built
    ++ ", once it is run: " ++ show run

demo :: IO ()
demo = withTree site (report "TODO" "site")

-- Set-up
site :: [(FilePath, String)]
site =
  [ ("site/app.py", "# TODO: log in"), ("site/binary.xml", "\137\0"), ("site/done.py", "pass")
  , ("site/notes.txt", "TODO"), ("site/pages/INDEX.HTML", "<!-- TODO -->") ]

main :: IO ()
main = demo
