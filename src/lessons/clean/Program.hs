import Control.Monad
import Data.Either (partitionEithers)
import Demo (allFiles, contents, isDirectory, withTree)
import System.Directory
import System.FilePath

data Rule = Rule { kind :: String, marker, folder, proof :: FilePath }

rules :: [Rule]
rules =
  [ Rule "node" "package.json" "node_modules" ""
  , Rule "cargo" "Cargo.toml" "target" "CACHEDIR.TAG"
  , Rule "cmake" "CMakeLists.txt" "build" "CMakeCache.txt" ]

data Facts = Facts { name :: FilePath, repository, proven :: Bool }

refusal :: Facts -> Maybe String
refusal facts
  | repository facts = Just "Repository"
  | name facts `elem` ["build", "target"] && not (proven facts) = Just "Unproven"
  | otherwise = Nothing

plan :: FilePath -> IO [Either (FilePath, String) (FilePath, String)]
plan root = do
  entries <- contents root
  directories <- filterM isDirectory entries
  fmap concat . forM directories $ \path ->
    case [r | r <- rules, root </> marker r `elem` entries, root </> folder r == path] of
      [] -> plan path
      rule : _ -> do
        facts <- Facts (folder rule)
          <$> (any (elem ".git" . splitDirectories) <$> allFiles path)
          <*> doesFileExist (path </> proof rule)
        pure [maybe (Right (path, kind rule)) (Left . (,) path) (refusal facts)]

main :: IO ()
main = withTree code $ do
  (kept, entries) <- partitionEithers <$> plan "code"
  forM_ entries $ \(path, kind) -> putStrLn ("may go: " ++ path ++ " (" ++ kind ++ ")")
  forM_ kept $ \(path, reason) -> putStrLn ("stays: " ++ path ++ " (" ++ reason ++ ")")
  mapM_ (removeDirectoryRecursive . fst) entries
  mapM_ (putStrLn . ("left: " ++)) =<< allFiles "code"

-- Set-up.
code :: [(FilePath, String)]
code = map (\path -> ("code" </> path, ""))
  [ "game/CMakeLists.txt", "game/build/release.sh", "site/package.json", "site/node_modules/a.js"
  , "tool/Cargo.toml", "tool/target/CACHEDIR.TAG", "web/package.json", "web/node_modules/fork/.git" ]
