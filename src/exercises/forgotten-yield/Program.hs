import Cases
import Control.Monad (forM_)

report :: [FilePath] -> IO Int
report paths = do
  putStrLn "found:"
  forM_ paths $ \path -> putStrLn path
  putStrLn "done"
  pure (length paths)

-- Set-up
main :: IO ()
main = onEachTree report
