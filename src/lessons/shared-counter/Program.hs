import Control.Concurrent
import Control.Concurrent.Async (replicateConcurrently)
import Control.Concurrent.STM
import Control.Monad.Reader
import Control.Monad.State
import Data.List (nub)
import Demo (withTree)
import System.Directory (doesFileExist, renameFile)
import System.IO (readFile')
import Text.Printf (printf)

data Counters = Counters
  { file :: FilePath, inMemory :: TVar Int, onDisk :: MVar Int }

perRequest :: IO Int
perRequest = evalStateT (modify (+ 1) >> get) 0

memory :: ReaderT Counters IO Int
memory = do
  count <- asks inMemory
  lift (atomically (modifyTVar' count (+ 1) >> readTVar count))

stored :: ReaderT Counters IO Int
stored = do
  Counters path _ count <- ask
  lift $ modifyMVarMasked count $ \n ->
    (n + 1, n + 1) <$ saveCount path (n + 1)

routes :: [(String, ReaderT Counters IO Int)]
routes =
  [ ("/per-request", lift perRequest)
  , ("/memory", memory)
  , ("/stored", stored) ]

-- This version has no HTTP server. A request is a call of the
-- handler on a thread of its own.
start :: FilePath -> IO [(String, IO Int)]
start path = do
  count <- loadCount path
  counters <- Counters path <$> newTVarIO 0 <*> newMVar count
  pure [(route, runReaderT h counters) | (route, h) <- routes]

demo :: IO ()
demo = withTree [] $ do
  start "count" >>= visit 200
  putStrLn "restarted"
  start "count" >>= visit 1

-- Set-up
loadCount :: FilePath -> IO Int
loadCount path = do
  exists <- doesFileExist path
  if exists then readFile' path >>= readIO else pure 0

saveCount :: FilePath -> Int -> IO ()
saveCount path n = writeFile draft (show n) >> renameFile draft path
  where
    draft = path ++ ".draft"

visit :: Int -> [(String, IO Int)] -> IO ()
visit times = mapM_ $ \(route, request) -> do
  answers <- replicateConcurrently times request
  printf "%s: %d asked, %d distinct, highest %d\n"
    route times (length (nub answers)) (maximum answers)

main :: IO ()
main = demo
