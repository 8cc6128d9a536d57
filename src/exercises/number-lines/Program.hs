import Cases
import Control.Monad.State

label :: FilePath -> StateT Int IO String
label path = do
  n <- get
  put (n + 1)
  pure (show n ++ ". " ++ path)

labelAll :: [FilePath] -> IO [String]
labelAll paths = evalStateT (mapM label paths) 1

-- Set-up
main :: IO ()
main = onEachTree $ \paths -> do
  (_, next) <- runStateT (label "one") 7
  putStrLn ("label takes Next from 7 to " ++ show next)
  labelAll paths >> labelAll paths
