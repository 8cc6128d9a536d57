import Conduit
import Control.Concurrent hiding (yield)
import Control.Concurrent.Async hiding (poll)
import Control.Concurrent.STM
import Control.Exception (tryJust)
import Control.Monad
import Data.List (isSuffixOf)
import qualified Data.Map.Strict as Map
import Data.Time.Clock.POSIX (POSIXTime)
import Demo (withTree)
import System.Directory (listDirectory, renameFile)
import System.FilePath ((</>))
import System.IO.Error (isDoesNotExistError)
import System.Posix

type Delivery = (FilePath, FileOffset)

type Version = (FileOffset, POSIXTime)

type Listing = Map.Map FilePath Version

scan :: FilePath -> IO Listing
scan root = do
  names <- filter (".csv" `isSuffixOf`) <$> listDirectory root
  fmap (Map.fromList . concat) . forM names $ \name -> do
    let path = root </> name
    -- The file may have been deleted since the folder was listed.
    found <- tryJust (guard . isDoesNotExistError)
      (getSymbolicLinkStatus path)
    pure [ (path, (fileSize status, modificationTimeHiRes status))
         | Right status <- [found], isRegularFile status ]

changes :: Listing -> Listing -> (Listing, [Delivery])
changes now before =
  ( now
  , [ (path, fst version) | (path, version) <- Map.toList now
                          , Map.lookup path before /= Just version ] )

poll :: FilePath -> ConduitT () Delivery IO ()
poll root = scans .| concatMapAccumC changes Map.empty
  where
    scans = do
      yield =<< lift (scan root)
      lift (threadDelay 250000)
      scans

watch :: [FilePath] -> (Delivery -> IO ()) -> IO ()
watch roots handler = do
  queue <- newTBQueueIO 16
  let enqueue root = runConduit $
        poll root .| mapM_C (atomically . writeTBQueue queue)
      pollers = mapConcurrently_ enqueue roots
      consumer = runConduit $
        repeatMC (atomically (readTBQueue queue)) .| mapM_C handler
  concurrently_ pollers consumer

report :: Delivery -> IO ()
report (path, bytes) = putStrLn (path ++ ": size " ++ show bytes)

demo :: IO ()
demo = withTree files watchAndChange

-- Set-up
files :: [(FilePath, String)]
files = [("inbox/a.csv", "1"), ("inbox/b.csv", "22"), ("inbox/c.txt", ""), ("draft", "333")]

-- | Waits for two deliveries, changes a file, and waits for one more.
watchAndChange :: IO ()
watchAndChange = do
  handled <- newEmptyMVar
  let handler delivery = report delivery >> putMVar handled ()
  withAsync (watch ["inbox"] handler) $ \_ -> do
    replicateM_ 2 (takeMVar handled)
    putStrLn "changing inbox/a.csv"
    renameFile "draft" "inbox/a.csv"
    takeMVar handled

main :: IO ()
main = demo
