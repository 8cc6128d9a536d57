-- | What the steps of the course's path share: an example tree, and code that earlier steps taught.
module Helpers where

import Control.Concurrent (threadDelay)
import Control.Monad (when)
import Control.Monad.Except (catchError)
import Data.List (sort)
import Demo (withTree)
import System.Directory (listDirectory)
import System.FilePath ((</>))
import qualified System.Posix as Posix

-- | Runs an action in a temporary folder that holds the example tree.
onDisk :: IO a -> IO a
onDisk = withTree
  [ ("home/docs/cv.txt", "")
  , ("home/docs/old/diary.txt", "")
  , ("home/docs/plan.txt", "")
  , ("home/docs/tax.txt", "")
  , ("home/music/live.mp3", "")
  , ("home/music/song.mp3", "")
  , ("home/todo.txt", "")
  ]

-- | The paths of a folder's entries, sorted.
contents :: FilePath -> IO [FilePath]
contents path = do
  names <- listDirectory path
  pure (map (path </>) (sort names))

-- | Like contents, but home/docs takes half a second. Prints "read PATH" after the wait.
slowContents :: FilePath -> IO [FilePath]
slowContents path = do
  when (path == "home/docs") (threadDelay 500000)
  putStrLn ("read " ++ path)
  contents path

-- | Never fails: a path that cannot be examined gives False.
isDirectory :: FilePath -> IO Bool
isDirectory path =
  (Posix.isDirectory <$> Posix.getSymbolicLinkStatus path)
    `catchError` \_ -> pure False

-- | "home" has depth 0, and "home/docs" has depth 1.
depth :: FilePath -> Int
depth = length . filter (== '/')

type Count = (FilePath, Int)
