{-# LANGUAGE FlexibleInstances #-}
-- | Runs an exercise's Haskell program on each sample directory tree of trees.ts. scripts/check-haskell.ts passes
-- the trees as a command-line argument. Each outcome is printed in the same words that cases.ts uses for a
-- learner's answer, so that the two can be compared as text.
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

-- | Types whose values can be shown as showValue in cases.ts shows them: the pair (1, True) gives [1, true].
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

-- | Runs an ExceptT action, and throws its error as an IOError, which onEachTree prints as "fails with ...".
failing :: Show e => ExceptT e IO a -> IO a
failing action = runExceptT action >>= either (ioError . userError . show) pure

attempt :: IO a -> IO (Either IOError a)
attempt = try

contents :: FilePath -> IO [FilePath]
contents path = map (path </>) . sort <$> listDirectory path

isDirectory :: FilePath -> IO Bool
isDirectory = doesDirectoryExist

-- | A name, the files with their contents, and the folders to make unreadable (locked).
type Tree = (String, [(FilePath, String)], [FilePath])

-- | Creates each tree in a temporary folder, calls the action there with the tree's paths, and prints the outcome.
onEachTree :: Value a => ([FilePath] -> IO a) -> IO ()
onEachTree action = do
  [trees] <- getArgs
  forM_ (read trees :: [Tree]) $ \(name, files, locked) -> withTree files $ do
    putStrLn ("== " ++ name)
    -- Under root, whileLocked runs the action as the user "nobody", who must still be able to write in home.
    _ <- attempt (setFileMode "home" 0o777)
    outcome <- attempt (foldr whileLocked (action (map fst files)) locked)
    putStrLn ("=> " ++ either (("fails with " ++) . showError) (("gives " ++) . showValue) outcome)
