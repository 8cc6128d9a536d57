import Control.Monad (forM_)
import Demo (withTree)
import System.IO.Error (catchIOError, isDoesNotExistError)

isPalindrome :: String -> Bool
isPalindrome line = line == reverse line

judge :: String -> IO ()
judge line = putStrLn (line ++ if isPalindrome line then ": a palindrome" else ": no")

eachLine :: FilePath -> IO ()
eachLine path = mapM_ judge . lines =<< readFile path

main :: IO ()
main = withTree [("a.txt", "level\nlever\n"), ("c.txt", "noon")] $
  forM_ ["a.txt", "b.txt", "c.txt"] $ \path ->
    eachLine path `catchIOError` \e ->
      putStrLn (if isDoesNotExistError e then path ++ ": no such file or directory" else show e)
