-- | Runs the Haskell version of the count-entries lesson. Usage: Count VARIANTS DIR...
-- VARIANTS is a string of digits, such as 0123. Each variant prints what treetell count prints.
import Control.Monad (forM_)
import Data.Char (digitToInt)
import Program (countEntries0, countEntries1, countEntries2, countEntries3)
import System.Environment (getArgs)

main :: IO ()
main = do
  variants : roots <- getArgs
  forM_ variants $ \variant -> forM_ roots $ \root -> do
    counts <- ([countEntries0, countEntries1, countEntries2, countEntries3] !! digitToInt variant) root
    forM_ counts $ \(path, entries) -> putStrLn (show entries ++ "\t" ++ path)
