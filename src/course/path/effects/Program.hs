contents :: FilePath -> IO [FilePath]
contents path = do
  putStrLn ("reading " ++ path)
  pure ["docs", "music", "todo.txt"]

countHome :: IO Int
countHome = do
  entries <- contents "home"
  pure (length entries)

main :: IO ()
main = do
  putStrLn "starting"
  first <- countHome
  second <- countHome
  print (first + second)
