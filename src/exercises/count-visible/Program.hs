import Cases
import Data.List (isPrefixOf)
import System.Directory (listDirectory)

countVisible :: FilePath -> IO Int
countVisible path = do
  names <- listDirectory path
  let visible = filter (\name -> not (isPrefixOf "." name)) names
  pure (length visible)

-- Set-up
main :: IO ()
main = onEachTree (const (countVisible "home"))
