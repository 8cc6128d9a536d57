import Data.List (sortOn)
import System.Directory (getFileSize)

-- getFileSize returns an action, not a size.
smallestFirst :: [FilePath] -> [FilePath]
smallestFirst = sortOn getFileSize

main :: IO ()
main = print (smallestFirst ["a.txt", "b.txt"])
