module Program where

import Control.Monad
import Control.Monad.Writer
import Demo (contents, example, isDirectory, withTree)

type DirectoryCount = (FilePath, Int)
type Counts = WriterT [DirectoryCount] IO

count :: FilePath -> [FilePath] -> DirectoryCount
count path entries = (path, length entries)

countEntries0 :: FilePath -> IO [DirectoryCount]
countEntries0 path = do
  entries <- contents path
  rest <- forM entries $ \entry -> do
    directory <- isDirectory entry
    if directory then countEntries0 entry else pure []
  pure (count path entries : concat rest)

countEntries1 :: FilePath -> IO [DirectoryCount]
countEntries1 path = contents path >>= \entries ->
  filterM isDirectory entries
    >>= mapM countEntries1
    >>= pure . (count path entries :) . concat

loop :: FilePath -> Counts ()
loop path = do
  entries <- lift (contents path)
  tell [count path entries]
  forM_ entries $ \entry -> do
    directory <- lift (isDirectory entry)
    when directory (loop entry)

countEntries2 :: FilePath -> IO [DirectoryCount]
countEntries2 root = do
  (_, counts) <- runWriterT (loop root)
  pure counts

go :: FilePath -> Counts ()
go path = lift (contents path) >>= \entries ->
  tell [count path entries]
    >> lift (filterM isDirectory entries)
    >>= mapM_ go

countEntries3 :: FilePath -> IO [DirectoryCount]
countEntries3 = execWriterT . go

main :: IO ()
main = withTree example $
  forM_ [countEntries0, countEntries1, countEntries2, countEntries3] $ \variant ->
    print =<< variant "example"
