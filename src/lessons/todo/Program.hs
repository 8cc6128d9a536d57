import Control.Exception (bracketOnError)
import Control.Monad.Except
import Data.Char (isDigit, isSpace)
import Data.List (genericSplitAt, intercalate)
import Demo (withTree)
import System.Directory (doesFileExist, removeFile, renameFile)
import System.FilePath (takeDirectory)
import System.IO

load :: FilePath -> IO [String]
load file = lines <$> readFile' file

save :: FilePath -> [String] -> IO ()
save file items =
  bracketOnError (openTempFile (takeDirectory file) ".draft") (removeFile . fst) $
    \(draft, handle) -> do
      hPutStr handle (unlines items) >> hClose handle
      renameFile draft file

data Failure = BadCommand { message :: String } | BadNumber { message :: String }

type Command = FilePath -> String -> ExceptT Failure IO ()

pick :: FilePath -> String -> ExceptT Failure IO (String, [String])
pick file number = do
  items <- lift (load file)
  case [genericSplitAt n items | all isDigit number, (n, "") <- reads number] of
    [(before, item : after)] -> pure (item, before ++ after)
    _ -> throwError (BadNumber ("no item has the number " ++ show number))

add :: Command
add file text
  | all isSpace text || any (`elem` "\r\n") text =
      throwError (BadCommand "an item is one line of text")
  | otherwise = lift $ do
      exists <- doesFileExist file
      items <- if exists then load file else pure []
      save file (items ++ [text])

view :: Command
view file _ = lift $
  load file >>= zipWithM_ (\n item -> putStrLn (show n ++ " - " ++ item)) [0 ..]

remove :: Command
remove file n = pick file n >>= \(_, others) -> lift (save file others)

bump :: Command
bump file n = pick file n >>= \(item, others) -> lift (save file (item : others))

commands :: [(String, Command)]
commands = [("add", add), ("view", view), ("remove", remove), ("bump", bump)]

dispatch :: [String] -> ExceptT Failure IO ()
dispatch args = case (lookup name commands, drop 1 args) of
  (Just command, file : rest) -> command file (unwords rest)
  (Just _, []) -> throwError (BadCommand (name ++ " needs a file"))
  (Nothing, _) -> throwError . BadCommand $
    show name ++ " is not one of " ++ intercalate ", " (map fst commands)
  where
    name = concat (take 1 args)

main :: IO ()
main = withTree [("todo.txt", "water plants\npay rent\n")] $
  forM_ script $ \line -> do
    putStrLn ("> " ++ line)
    let (name, rest) = splitAt 1 (words line)
    runExceptT (dispatch (name ++ "todo.txt" : rest))
      >>= either (putStrLn . message) pure
  where
    script = [ "add water plants", "add buy milk", "view"
             , "remove 2", "bump 2", "view", "bump 9", "sort" ]
