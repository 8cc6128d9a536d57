import Cases
import Control.Exception (bracket)
import System.Directory

lock, unlock :: IO ()
lock = writeFile "home/.lock" ""
unlock = removeFile "home/.lock"

count :: FilePath -> IO Int
count path = fmap length (listDirectory path)

countLocked :: FilePath -> IO Int
countLocked path =
  bracket lock (\_ -> unlock) (\_ -> count path)

-- Set-up
main :: IO ()
main = onEachTree $ \_ -> mapM try ["home", "home/docs"]
  where
    try path = do
      result <- attempt (countLocked path)
      left <- doesFileExist "home/.lock"
      putStrLn ("after " ++ path ++ " the lock is " ++ if left then "still there" else "gone")
      pure result
