import Control.Concurrent
import Control.Concurrent.Async (cancel, withAsync)
import Control.Exception (throwIO)
import Control.Monad (forever)
import Control.Monad.Catch (Exception, bracket, catch)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Resource

newtype Jammed = Jammed String deriving Show
instance Exception Jammed

open :: String -> IO String
open name = name <$ putStrLn ("open " ++ name)

close :: String -> IO ()
close name = putStrLn ("close " ++ name)

jam :: String -> IO ()
jam = throwIO . Jammed

report :: Jammed -> IO ()
report (Jammed name) = putStrLn ("caught: " ++ name ++ " jammed")

catchInside :: ResourceT IO ()
catchInside = do
  (_, printer) <- allocate (open "printer") close
  lift (jam printer) `catch` (lift . report)
  lift (putStrLn ("still using " ++ printer))

failing :: ResourceT IO ()
failing = do
  _ <- allocate (open "scanner") close
  (_, feeder) <- allocate (open "feeder") close
  lift (jam feeder)

interrupted :: IO ()
interrupted = do
  started <- newEmptyMVar
  let work _ = putMVar started () >> forever (threadDelay 1000000)
  withAsync (bracket (open "plotter") close work) $ \worker -> do
    takeMVar started
    cancel worker
  putStrLn "interrupted"

main :: IO ()
main = do
  runResourceT catchInside
  runResourceT failing `catch` report
  interrupted
