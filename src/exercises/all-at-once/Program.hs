import Cases
import Control.Concurrent
import Control.Concurrent.Async (mapConcurrently)

totalSize :: (FilePath -> IO Int) -> [FilePath] -> IO Int
totalSize measure paths = do
  sizes <- mapConcurrently measure paths
  pure (sum sizes)

-- Set-up
main :: IO ()
main = onEachTree $ \paths -> do
  counts <- newMVar (0, 0 :: Int)
  let change by = modifyMVar_ counts (\(now, most) -> pure (now + by, max most (now + by)))
  total <- totalSize (\path -> change 1 >> threadDelay 500000 >> change (-1) >> pure (length path)) paths
  (_, most) <- readMVar counts
  putStrLn ("measured " ++ show most ++ " at once")
  pure total
