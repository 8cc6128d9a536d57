import Control.Monad
import Data.List (find, sort)
import Demo (withTree)
import System.Directory (listDirectory, removeDirectoryRecursive)
import System.FilePath
import System.Posix (getSymbolicLinkStatus, isDirectory)

data Rule = Rule
  { kind, marker, folder :: String, proof :: Maybe String }

rules :: [Rule]
rules =
  [ Rule "node" "package.json" "node_modules" Nothing
  , Rule "cargo" "Cargo.toml" "target" (Just "CACHEDIR.TAG")
  , Rule "cmake" "CMakeLists.txt" "build" (Just "CMakeCache.txt") ]

data Verdict = Verdict
  { path :: FilePath, removable :: Bool, why :: String }

decide :: Rule -> FilePath -> [String] -> Verdict
decide rule path inside
  | ".git" `elem` inside = Verdict path False "Repository"
  | any (`notElem` inside) (proof rule) = Verdict path False "Unproven"
  | otherwise = Verdict path True (kind rule)

contents :: FilePath -> IO ([String], [String])
contents path = do
  names <- sort <$> listDirectory path
  folders <- flip filterM names $ \name ->
    isDirectory <$> getSymbolicLinkStatus (path </> name)
  pure (names, folders)

namesBelow :: FilePath -> IO [String]
namesBelow path = do
  (names, folders) <- contents path
  (names ++) . concat <$> mapM (namesBelow . (path </>)) folders

plan :: FilePath -> IO [Verdict]
plan root = do
  (names, folders) <- contents root
  fmap concat . forM folders $ \name -> do
    let path = root </> name
    case find (\r -> folder r == name && marker r `elem` names) rules of
      Nothing -> plan path
      Just rule -> pure . decide rule path <$> namesBelow path

report :: FilePath -> IO [FilePath]
report root = do
  verdicts <- plan root
  forM_ verdicts $ \(Verdict path removable why) -> putStrLn $
    (if removable then "may go: " else "stays: ")
      ++ path ++ " (" ++ why ++ ")"
  pure (map path (filter removable verdicts))

clean :: FilePath -> IO ()
clean root = do
  mapM_ removeDirectoryRecursive =<< report root
  putStrLn "after cleaning:"
  void (report root)

demo :: IO ()
demo = withTree code (clean "code")

-- Set-up
code :: [(FilePath, String)]
code = map (\path -> ("code" </> path, ""))
  [ "game/CMakeLists.txt", "game/build/release.sh", "site/package.json", "site/node_modules/a.js"
  , "tool/Cargo.toml", "tool/target/CACHEDIR.TAG", "web/package.json", "web/node_modules/fork/.git" ]

main :: IO ()
main = demo
