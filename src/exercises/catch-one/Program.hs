import Cases
import Control.Monad.Except

data Problem = Empty | TooMany Int deriving Show

count :: [FilePath] -> ExceptT Problem IO Int
count paths
  | null paths = throwError Empty
  | length paths > 5 = throwError (TooMany (length paths))
  | otherwise = pure (length paths)

countOrZero :: [FilePath] -> ExceptT Problem IO Int
countOrZero paths = count paths `catchError` \problem ->
  case problem of
    Empty -> pure 0
    other -> throwError other

-- Set-up
main :: IO ()
main = onEachTree (failing . countOrZero)
