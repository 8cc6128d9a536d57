import Control.Monad (forM_)
import Demo (explain, withTree)
import System.IO.Error (catchIOError)

isPalindrome :: String -> Bool
isPalindrome line = line == reverse line

judge :: String -> IO ()
judge line = putStrLn $
  line ++ if isPalindrome line then ": a palindrome" else ": no"

eachLine :: FilePath -> IO ()
eachLine path = mapM_ judge . lines =<< readFile path

eachFile :: [FilePath] -> IO ()
eachFile paths = forM_ paths $ \path ->
  eachLine path `catchIOError` (putStrLn . explain)

demo :: IO ()
demo = withTree files (eachFile ["a.txt", "b.txt", "c.txt"])

-- Set-up
files :: [(FilePath, String)]
files = [("a.txt", "level\nlever\n"), ("c.txt", "noon")]

main :: IO ()
main = demo
