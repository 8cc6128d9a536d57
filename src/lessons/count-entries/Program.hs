module Program where

import Control.Monad.Except
import Control.Monad.Writer
import Data.List (sort)
import Demo (example, explain, whileLocked, withTree)
import System.Directory (listDirectory)
import System.FilePath ((</>))
import qualified System.Posix as Posix

type Count = (FilePath, Int)

type Counts = WriterT [Count] IO

contents :: FilePath -> IO [FilePath]
contents path = do
  names <- listDirectory path
  pure (map (path </>) (sort names))

isDirectory :: FilePath -> IO Bool
isDirectory path =
  (Posix.isDirectory <$> Posix.getSymbolicLinkStatus path)
    `catchError` \_ -> pure False

countEntries0 :: FilePath -> IO [Count]
countEntries0 path = do
  entries <- contents path
  rest <- forM entries $ \entry -> do
    directory <- isDirectory entry
    if directory then countEntries0 entry else pure []
  pure ((path, length entries) : concat rest)

countEntries1 :: FilePath -> IO [Count]
countEntries1 path =
  contents path >>= \entries ->
    filterM isDirectory entries
      >>= mapM countEntries1
      >>= pure . ((path, length entries) :) . concat

loop :: FilePath -> Counts ()
loop path = do
  entries <- lift (contents path)
  tell [(path, length entries)]
  forM_ entries $ \entry -> do
    directory <- lift (isDirectory entry)
    when directory (loop entry)

countEntries2 :: FilePath -> IO [Count]
countEntries2 path = do
  (_, counts) <- runWriterT (loop path)
  pure counts

go :: FilePath -> Counts ()
go path =
  lift (contents path) >>= \entries ->
    tell [(path, length entries)]
      >> lift (filterM isDirectory entries)
      >>= mapM_ go

countEntries3 :: FilePath -> IO [Count]
countEntries3 = execWriterT . go

fourWays :: FilePath -> IO ()
fourWays root = forM_
  [countEntries0, countEntries1, countEntries2, countEntries3]
  (\variant -> print =<< variant root)

report :: FilePath -> IO ()
report root = fourWays root `catchError` \problem ->
  putStrLn ("stopped at " ++ explain problem)

demo :: IO ()
demo = withTree tree . whileLocked "home/private" $
  mapM_ report ["example", "home"]

-- Set-up
tree :: [(FilePath, String)]
tree = example ++ [("home/private/", ""), ("home/public/notes.txt", "")]

main :: IO ()
main = demo
