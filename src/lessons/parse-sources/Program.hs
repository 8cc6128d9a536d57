import Control.Monad.Except
import Data.List (unfoldr)
import Demo (allFiles, withTree)
import System.Directory (getPermissions, readable)
import System.FilePath

type Parser = ExceptT String IO

sources :: FilePath -> IO [FilePath]
sources root = filterM (fmap readable . getPermissions) . filter wanted =<< allFiles root
  where
    wanted path = takeExtension path == ".java" && takeFileName path /= "Generated.java"

chunks :: FilePath -> IO [String]
chunks path = unfoldr next <$> readFile path
  where
    next text = if null text then Nothing else Just (splitAt 16 text)

parse :: [String] -> Parser Int
parse input = do
  (open, blocks) <- foldM step (0, 0) (concat input)
  if open > 0 then throwError "a brace is not closed" else pure blocks
  where
    step :: (Int, Int) -> Char -> Parser (Int, Int)
    step (open, blocks) '{' = pure (open + 1, blocks + 1)
    step (0, _) '}' = throwError "a brace closes nothing"
    step (open, blocks) '}' = pure (open - 1, blocks)
    step state _ = pure state

report :: String -> Parser Int -> IO ()
report name parser =
  putStrLn . ((name ++ ": ") ++) . either id (\n -> show n ++ " blocks") =<< runExceptT parser

main :: IO ()
main = withTree project $ sources "src" >>= mapM_ (\path -> do
  input <- chunks path
  report path (parse input)
  report "  each chunk alone" (sum <$> mapM (parse . pure) input))

-- Set-up.
project :: [(FilePath, String)]
project =
  [ ("src/App.java", "class App { void run() { } }"), ("src/Generated.java", "{")
  , ("src/notes.txt", "{"), ("src/util/Typo.java", "class T { } }") ]
