import Control.Monad
import Data.Char (toLower)
import Data.List (isInfixOf)
import Demo (allFiles, countRead, counting, withTree)
import System.FilePath (takeExtension)

findInFile :: FilePath -> String -> IO Bool
findInFile path text = countRead >> isInfixOf text <$> readFile path

findInFolder :: FilePath -> String -> [String] -> IO [FilePath]
findInFolder root text extensions =
  filterM (`findInFile` text) . filter wanted =<< allFiles root
  where
    wanted path = map toLower (takeExtension path) `elem` extensions

main :: IO ()
main = withTree site $ do
  found <- findInFolder "site" "TODO" [".py", ".xml", ".html"]
  mapM_ putStrLn found
  let searches = map (`findInFile` "TODO") found
  (_, built) <- counting (pure searches)
  (_, run) <- counting (sequence searches)
  putStrLn ("files read by a list of searches: " ++ show built ++ ", once it is run: " ++ show run)

-- Set-up.
site :: [(FilePath, String)]
site =
  [ ("site/app.py", "# TODO: log in"), ("site/done.py", "pass")
  , ("site/notes.txt", "TODO"), ("site/pages/INDEX.HTML", "<!-- TODO -->") ]
