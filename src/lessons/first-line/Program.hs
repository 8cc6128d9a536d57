import Control.Exception
import Control.Monad (forM_, guard)
import Data.Maybe (fromMaybe)
import Demo (withTree)
import GHC.IO.Exception (IOErrorType (InvalidArgument))
import System.IO
import System.IO.Error

firstLine :: FilePath -> IO (Maybe String)
firstLine path = withFile path ReadMode $ \handle -> do
  hSetEncoding handle utf8
  empty <- hIsEOF handle
  if empty then pure Nothing else Just <$> hGetLine handle

describe :: FilePath -> IO String
describe path =
  catchJust (guard . (== InvalidArgument) . ioeGetErrorType)
    (fromMaybe "(empty)" <$> firstLine path)
    (\_ -> pure "(binary)")

main :: IO ()
main = withTree [("a.txt", "one\ntwo\n"), ("b.png", "\137PNG\0\0"), ("c.txt", "")] $
  forM_ ["a.txt", "b.png", "c.txt", "missing.txt"] $ \path -> do
    result <- tryJust (guard . isDoesNotExistError) (describe path)
    putStrLn (path ++ ": " ++ either (const "no such file or directory") id result)
