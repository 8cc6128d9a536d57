import Data.List (isInfixOf)

findInFile :: FilePath -> IO Bool
findInFile path = isInfixOf "TODO" <$> readFile path

-- map only builds the actions. mapM would run them.
answers :: IO [Bool]
answers = pure (map findInFile ["a.py", "b.py"])

main :: IO ()
main = print =<< answers
