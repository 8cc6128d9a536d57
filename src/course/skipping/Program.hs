import Control.Monad.Except
import Control.Monad.Writer
import Data.List (sort)
import Demo (explain, whileLocked, withTree)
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

skip :: IOError -> IO [Count]
skip problem = do
  putStrLn ("skipped " ++ explain problem)
  pure []

countEntries0 :: FilePath -> IO [Count]
countEntries0 path = do
  entries <- contents path
  rest <- forM entries $ \entry -> do
    directory <- isDirectory entry
    if directory
      then countEntries0 entry `catchError` skip
      else pure []
  pure ((path, length entries) : concat rest)

countEntries1 :: FilePath -> IO [Count]
countEntries1 path =
  contents path >>= \entries ->
    filterM isDirectory entries
      >>= mapM (\it -> countEntries1 it `catchError` skip)
      >>= pure . ((path, length entries) :) . concat

loop :: FilePath -> Counts ()
loop path = do
  entries <- lift (contents path)
  tell [(path, length entries)]
  forM_ entries $ \entry -> do
    directory <- lift (isDirectory entry)
    when directory $
      loop entry `catchError` (void . lift . skip)

countEntries2 :: FilePath -> IO [Count]
countEntries2 path = do
  (_, counts) <- runWriterT (loop path)
  pure counts

go :: FilePath -> Counts ()
go path =
  lift (contents path) >>= \entries ->
    tell [(path, length entries)]
      >> lift (filterM isDirectory entries)
      >>= mapM_ (\it ->
        go it `catchError` (void . lift . skip))

countEntries3 :: FilePath -> IO [Count]
countEntries3 = execWriterT . go

main :: IO ()
main = withTree tree . whileLocked "example/private" $
  forM_ [countEntries0, countEntries1, countEntries2, countEntries3] $ \variant ->
    print =<< variant "example"
  where
    tree = [("example/private/", ""), ("example/public/notes.txt", "")]
