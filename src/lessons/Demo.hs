-- | Set-up that the lessons share.
module Demo (withTree) where

import Control.Exception (bracket)
import Control.Monad (unless)
import System.Directory
import System.FilePath
import System.IO
import System.Posix.Temp (mkdtemp)

-- | Runs an action inside a temporary directory that holds the given files.
-- Each Char is written as one byte, and a path ending in / is a folder.
withTree :: [(FilePath, String)] -> IO a -> IO a
withTree files action = do
  temp <- getTemporaryDirectory >>= makeAbsolute
  bracket (mkdtemp (temp </> "treetell-")) removePathForcibly $ \root ->
    withCurrentDirectory root (mapM_ create files >> action)
  where
    create (path, content) = do
      createDirectoryIfMissing True (takeDirectory path)
      unless (hasTrailingPathSeparator path) $
        withBinaryFile path WriteMode (`hPutStr` content)
