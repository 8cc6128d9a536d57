import Cases
import Control.Monad.Except

data Problem = Empty | TooMany Int deriving Show

count :: [FilePath] -> ExceptT Problem IO Int
count paths
  | null paths = throwError Empty
  | length paths > 5 = throwError (TooMany (length paths))
  | otherwise = pure (length paths)

-- Set-up
main :: IO ()
main = onEachTree (failing . count)
