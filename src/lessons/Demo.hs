-- | Set-up that the lessons share.
module Demo (withTree, whileLocked, example, explain, denied, countRead, withReadCount) where

import Control.Exception (bracket, bracket_)
import Control.Monad (unless, when)
import Data.Char (toLower)
import Data.IORef
import Data.Maybe (fromMaybe)
import Foreign.C.Error (eACCES, errnoToIOError)
import GHC.IO.Exception (IOErrorType (InvalidArgument), IOException (..))
import System.Directory
import System.FilePath
import System.IO
import System.IO.Unsafe (unsafePerformIO)
import System.Posix (getEffectiveUserID, mkdtemp, setEffectiveUserID, setFileCreationMask, setFileMode)

-- | Runs an action inside a temporary directory that holds the given files.
-- Each Char is written as one byte, and a path ending in / is a folder.
withTree :: [(FilePath, String)] -> IO a -> IO a
withTree files action = do
  _ <- setFileCreationMask 0o022
  temp <- getTemporaryDirectory >>= makeAbsolute
  bracket (mkdtemp (temp </> "treetell-")) removePathForcibly $ \root ->
    withCurrentDirectory root (mapM_ create files >> action)
  where
    create (path, content) = do
      createDirectoryIfMissing True (takeDirectory path)
      unless (hasTrailingPathSeparator path) $
        withBinaryFile path WriteMode (`hPutStr` content)

-- | Makes a folder that withTree created unreadable while an action runs.
-- Permissions do not stop root, so root runs the action as the user "nobody" (65534).
whileLocked :: FilePath -> IO a -> IO a
whileLocked folder action = do
  user <- getEffectiveUserID
  let become = when (user == 0) . setEffectiveUserID
  setFileMode "." 0o755
  bracket_ (setFileMode folder 0 >> become 65534) (become 0 >> setFileMode folder 0o755) action

-- | Formats an error as "path: cause".
explain :: IOError -> String
explain problem = fromMaybe "" (ioe_filename problem) ++ ": " ++ cause
  where
    cause
      | ioe_type problem == InvalidArgument = "not UTF-8 text"
      | otherwise = map toLower (ioe_description problem)

-- | Makes a "permission denied" error for a path.
denied :: FilePath -> IOError
denied = errnoToIOError "" eACCES Nothing . Just

-- | Three folders of three files. 1.txt has one byte, 2.txt two, and 3.txt three.
example :: [(FilePath, String)]
example = [("example" </> [folder] </> show n <.> "txt", replicate n 'x') | folder <- "ABC", n <- [1 .. 3]]

-- | A global counter. NOINLINE ensures that it is created only once.
{-# NOINLINE readsSoFar #-}
readsSoFar :: IORef Int
readsSoFar = unsafePerformIO (newIORef 0)

-- | Adds one to the count that withReadCount returns. A lesson calls it at each read.
countRead :: IO ()
countRead = modifyIORef' readsSoFar (+ 1)

-- | Runs an action, and also returns how many directories and files it read.
withReadCount :: IO a -> IO (a, Int)
withReadCount action = writeIORef readsSoFar 0 >> (,) <$> action <*> readIORef readsSoFar
