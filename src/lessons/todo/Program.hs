import Control.Exception (bracketOnError)
import Control.Monad (zipWithM_)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Except
import Data.Char (isDigit, isSpace)
import Data.List (genericSplitAt, intercalate)
import Demo (withTree)
import System.Directory (removeFile, renameFile)
import System.FilePath (takeDirectory)
import System.IO

data Failure
  = BadCommand { message :: String }
  | BadNumber { message :: String }

type Command = FilePath -> String -> ExceptT Failure IO ()

pick :: String -> [String] -> Either Failure (String, [String])
pick number items = case splits of
  [(before, item : after)] -> Right (item, before ++ after)
  _ -> Left (BadNumber ("no item has the number " ++ show number))
  where
    splits = [ genericSplitAt n items
             | all isDigit number, (n, "") <- reads number ]

add :: Command
add file text
  | isOneLine text = do
      lift (create file)
      update file (\items -> Right (items ++ [text]))
  | otherwise = throwE (BadCommand "an item is one line of text")

view :: Command
view file _ = lift $ load file >>= zipWithM_ say [0 ..]
  where
    say n item = putStrLn (show n ++ " - " ++ item)

remove :: Command
remove file n = update file (fmap snd . pick n)

bump :: Command
bump file n = update file (fmap (uncurry (:)) . pick n)

commands :: [(String, Command)]
commands =
  [("add", add), ("view", view), ("remove", remove), ("bump", bump)]

dispatch :: [String] -> ExceptT Failure IO ()
dispatch args = case (lookup name commands, drop 1 args) of
  (Just command, file : rest) -> command file (unwords rest)
  (Just _, []) -> throwE (BadCommand (name ++ " needs a file"))
  (Nothing, _) -> throwE . BadCommand $ show name
    ++ " is not one of " ++ intercalate ", " (map fst commands)
  where
    name = concat (take 1 args)

tryLine :: String -> IO ()
tryLine line = do
  putStrLn ("> " ++ line)
  let (name, rest) = splitAt 1 (words line)
  runExceptT (dispatch (name ++ "todo.txt" : rest))
    >>= either (putStrLn . message) pure

demo :: IO ()
demo = withTree files (mapM_ tryLine script)

-- Set-up
load :: FilePath -> IO [String]
load file = lines <$> readFile' file

update :: FilePath -> ([String] -> Either e [String]) -> ExceptT e IO ()
update file change = do
  items <- ExceptT (change <$> load file)
  let open = openTempFile (takeDirectory file) ".draft"
  lift $ bracketOnError open (removeFile . fst) $ \(draft, h) -> do
    hPutStr h (unlines items) >> hClose h
    renameFile draft file

create :: FilePath -> IO ()
create file = appendFile file ""

isOneLine :: String -> Bool
isOneLine text = not (all isSpace text || any (`elem` "\r\n") text)

files :: [(FilePath, String)]
files = [("todo.txt", "water plants\npay rent\n")]

script :: [String]
script = [ "add water plants", "add buy milk", "view"
         , "remove 2", "bump 2", "view", "bump 9", "sort" ]

main :: IO ()
main = demo
