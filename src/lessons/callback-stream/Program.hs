import Control.Concurrent.STM
import Control.Monad
import Numeric.Natural (Natural)
import Pipes
import qualified Pipes.Prelude as Pipes
import Pipes.Safe (SafeT, bracket, runSafeT)

buffers :: Device -> Natural -> Producer [Int] (SafeT IO) ()
buffers listen bufferSize = do
  queue <- liftIO (newTBQueueIO bufferSize)
  dropped <- liftIO (newTVarIO (0 :: Int))
  ended <- liftIO (newTVarIO False)
  -- orElse runs its right side when its left side would wait.
  let onBuffer samples = atomically $
        writeTBQueue queue samples `orElse` modifyTVar' dropped (+ 1)
      onEnd = atomically (writeTVar ended True)
      release unregister = do
        n <- unregister >> readTVarIO dropped
        putStrLn ("  unregistered, " ++ show n ++ " dropped")
      next = atomically $
        (Just <$> readTBQueue queue)
          `orElse` (Nothing <$ (readTVar ended >>= check))
      loop = liftIO next >>= mapM_ (\samples -> yield samples >> loop)
  bracket (listen onBuffer onEnd) release (\_ -> loop)

play :: Int -> Producer [Int] (SafeT IO) () -> IO ()
play wanted stream = runSafeT . runEffect $
  for (stream >-> Pipes.take wanted) $ \samples ->
    liftIO (putStrLn ("  " ++ show samples))

main :: IO ()
main = do
  putStrLn "3 buffers, room for 4"
  play maxBound (buffers (microphone 3) 4)
  putStrLn "5 buffers, room for 2"
  play maxBound (buffers (microphone 5) 2)
  putStrLn "3 buffers, a reader that wants 1"
  play 1 (buffers (microphone 3) 4)

-- Set-up
-- A device takes two callbacks, and returns a way to unregister them.
type Device = ([Int] -> IO ()) -> IO () -> IO (IO ())

-- Delivers all its buffers at once, before the reader can take any.
microphone :: Int -> Device
microphone count onBuffer onEnd = do
  forM_ [1 .. count] $ \n -> onBuffer [n, -n, n * n]
  pure () <$ onEnd
