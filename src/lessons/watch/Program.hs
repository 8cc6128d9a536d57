import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception (bracket)
import Control.Monad.State
import qualified Data.Map.Strict as Map
import Demo (contents, withTree)
import System.Directory (renameFile)
import System.FilePath (takeExtension)
import System.Posix.Files (fileSize, getFileStatus, modificationTimeHiRes)

data Source = Source { root :: FilePath, label :: String, extension :: String }

data Delivery = Delivery { path :: FilePath, destination :: String, bytes :: Integer }

poll :: TBQueue Delivery -> Source -> IO ()
poll queue source = flip evalStateT Map.empty . forever $ do
  files <- lift (filter ((== extension source) . takeExtension) <$> contents (root source))
  present <- lift (Map.fromList <$> mapM version files)
  -- The map is replaced on each pass, so it holds only the files that are there.
  known <- state (\before -> (before, present))
  forM_ (Map.toList present) $ \(file, now) ->
    when (Map.lookup file known /= Just now) $
      lift (atomically (writeTBQueue queue (Delivery file (label source) (fst now))))
  lift (threadDelay 10000)
  where
    version file = (\s -> (file, (toInteger (fileSize s), modificationTimeHiRes s))) <$> getFileStatus file

watch :: [Source] -> (Delivery -> IO ()) -> IO ()
watch sources handler = do
  queue <- newTBQueueIO 16
  bracket (mapM (forkIO . poll queue) sources) (mapM_ killThread) $ \_ ->
    forever (handler =<< atomically (readTBQueue queue))

main :: IO ()
main = withTree [("inbox/a.csv", "1"), ("inbox/b.csv", "22"), ("inbox/c.txt", ""), ("draft", "333")] $ do
  handled <- newEmptyMVar
  let handler (Delivery file to size) = putStrLn (file ++ " to " ++ to ++ ": " ++ show size) >> putMVar handled ()
  bracket (forkIO (watch [Source "inbox" "tables" ".csv"] handler)) killThread $ \_ -> do
    replicateM_ 2 (takeMVar handled)
    putStrLn "changing inbox/a.csv"
    renameFile "draft" "inbox/a.csv"
    takeMVar handled
