import Control.Concurrent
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

type Handler = ReaderT Counters IO Int

perRequest :: Handler
perRequest = evalStateT (modify (+ 1) >> get) 0

memory :: Handler
memory = do
  count <- asks inMemory
  lift (atomically (modifyTVar' count (+ 1) >> readTVar count))

stored :: Handler
stored = do
  Counters path _ count <- ask
  lift (modifyMVarMasked count $ \n -> (n + 1, n + 1) <$ saveCount path (n + 1))

routes :: [(String, Handler)]
routes = [("/per-request", perRequest), ("/memory", memory), ("/stored", stored)]

-- GHC comes with no HTTP server, so a request is a call on a thread of its own.
start :: FilePath -> IO [(String, IO Int)]
start path = do
  counters <- Counters path <$> newTVarIO 0 <*> (loadCount path >>= newMVar)
  pure [(route, runReaderT handler counters) | (route, handler) <- routes]

main :: IO ()
main = withTree [] $ do
  start "count" >>= visit 200
  putStrLn "restarted"
  start "count" >>= visit 1

-- Set-up: the counter's file, and a crowd of clients.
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
  replies <- replicateM times newEmptyMVar
  forM_ replies $ \reply -> forkIO (request >>= putMVar reply)
  answers <- mapM takeMVar replies
  printf "%s: %d asked, %d distinct, highest %d\n"
    route times (length (nub answers)) (maximum answers)
