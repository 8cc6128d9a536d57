import Cases
import Control.Monad.Writer

type Count = (FilePath, Int)

go :: FilePath -> WriterT [Count] IO ()
go path =
  lift (contents path) >>= \entries ->
    tell [(path, length entries)]
      >> lift (filterM isDirectory entries)
      >>= mapM_ go

countEntries3 :: FilePath -> IO [Count]
countEntries3 = execWriterT . go

-- Set-up
main :: IO ()
main = onEachTree (const (countEntries3 "home"))
