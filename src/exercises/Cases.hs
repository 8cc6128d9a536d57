{-# LANGUAGE FlexibleInstances #-}
-- | Runs an exercise's Haskell on each tree of trees.ts, which come as the first argument.
-- It describes what happened in the words that cases.ts uses for an answer.
module Cases (onEachTree, failing, attempt, contents, isDirectory) where

import Control.Exception (try)
import Control.Monad (forM_)
import Control.Monad.Except (ExceptT, runExceptT)
import Data.List (intercalate, sort)
import Data.Maybe (fromMaybe)
import Demo (whileLocked, withTree)
import System.Directory (doesDirectoryExist, listDirectory)
import System.Environment (getArgs)
import System.FilePath ((</>))
import System.IO.Error
import System.Posix (setFileMode)

-- | A value in JavaScript's notation.
class Value a where
  showValue :: a -> String

instance Value () where
  showValue () = "nothing"

instance Value Int where
  showValue = show

instance Value Bool where
  showValue truth = if truth then "true" else "false"

instance {-# OVERLAPPING #-} Value String where
  showValue = show

instance Value a => Value [a] where
  showValue = array . map showValue

instance (Value a, Value b) => Value (a, b) where
  showValue (a, b) = array [showValue a, showValue b]

instance Value a => Value (Either IOError a) where
  showValue (Left problem) = "Failure(" ++ showError problem ++ ")"
  showValue (Right value) = "Success(" ++ showValue value ++ ")"

array :: [String] -> String
array items = "[" ++ intercalate ", " items ++ "]"

showError :: IOError -> String
showError problem
  | isDoesNotExistError problem = "NotFound " ++ path
  | isPermissionError problem = "PermissionDenied " ++ path
  | otherwise = ioeGetErrorString problem
  where
    path = show (fromMaybe "" (ioeGetFileName problem))

-- | Reports a Left as the failure of the whole action.
failing :: Show e => ExceptT e IO a -> IO a
failing action = runExceptT action >>= either (ioError . userError . show) pure

attempt :: IO a -> IO (Either IOError a)
attempt = try

contents :: FilePath -> IO [FilePath]
contents path = map (path </>) . sort <$> listDirectory path

isDirectory :: FilePath -> IO Bool
isDirectory = doesDirectoryExist

-- | A name, the files with their contents, and the locked folders.
type Tree = (String, [(FilePath, String)], [FilePath])

-- | The action gets the paths in the tree.
onEachTree :: Value a => ([FilePath] -> IO a) -> IO ()
onEachTree action = do
  [trees] <- getArgs
  forM_ (read trees :: [Tree]) $ \(name, files, locked) -> withTree files $ do
    putStrLn ("== " ++ name)
    -- While a folder is locked, the action may run as another user, who must still be able to write.
    _ <- attempt (setFileMode "home" 0o777)
    outcome <- attempt (foldr whileLocked (action (map fst files)) locked)
    putStrLn ("=> " ++ either (("fails with " ++) . showError) (("gives " ++) . showValue) outcome)
