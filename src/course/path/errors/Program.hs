import Control.Monad.Except

data NotFound = NotFound FilePath

contents :: FilePath -> ExceptT NotFound IO [FilePath]
contents path
  | path == "home" = pure ["docs", "music", "todo.txt"]
  | otherwise = throwError (NotFound path)

walk :: ExceptT NotFound IO ()
walk = forM_ ["home", "attic", "home"] $ \path -> do
  entries <- contents path
  liftIO (putStrLn (path ++ " has " ++ show (length entries)))

main :: IO ()
main = do
  result <- runExceptT walk
  case result of
    Left (NotFound path) -> putStrLn (path ++ " is missing")
    Right () -> pure ()
