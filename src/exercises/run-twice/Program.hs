import Cases
import Data.IORef

growth :: IO Int -> IO Int
growth count = do
  before <- count
  putStrLn "waiting"
  after <- count
  pure (after - before)

-- Set-up
main :: IO ()
main = onEachTree $ \paths -> do
  size <- newIORef (length paths)
  growth (putStrLn "counting" >> modifyIORef size (* 2) >> readIORef size)
