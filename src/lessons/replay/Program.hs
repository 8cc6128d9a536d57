import Control.Concurrent.MVar
import Control.Monad (join, unless, when)
import Control.Monad.Except
import Control.Monad.RWS
import Data.Dynamic
import Data.IORef

memoIO :: IO a -> IO (IO a)
memoIO action = do
  memo <- newMVar Nothing
  pure $ modifyMVar memo $
    fmap (\a -> (Just a, a)) . maybe action pure

data Mismatch = NotRecorded | WrongType | Unused deriving Show

-- The Reader says whether this is a replay, the Writer logs the
-- samples taken, and the State holds the samples that remain.
type ReplayT = RWST Bool [Dynamic] [Dynamic] (ExceptT Mismatch IO)

dequeue :: Typeable a => ReplayT a
dequeue = get >>= \remaining -> case remaining of
  [] -> throwError NotRecorded
  next : rest -> do
    put rest
    maybe (throwError WrongType) pure (fromDynamic next)

sample :: Typeable a => IO a -> ReplayT a
sample action = do
  replaying <- ask
  value <- if replaying then dequeue else liftIO action
  value <$ tell [toDyn value]

record :: ReplayT a -> ExceptT Mismatch IO (ExceptT Mismatch IO a)
record action = do
  (_, _, taken) <- runRWST action False []
  pure $ do
    (result, remaining, _) <- runRWST action True taken
    result <$ unless (null remaining) (throwError Unused)

greet :: MonadIO m => m String -> m ()
greet getName =
  getName >>= \name -> liftIO (putStrLn ("  hello " ++ name))

main :: IO ()
main = do
  getName <- keyboard ["red", "green", "blue", "amber", "violet"]
  lastAction <- newIORef (pure ())
  let repeatable action = writeIORef lastAction action >> action
      doRepeat = join (readIORef lastAction)

  putStrLn "the memo inside the action"
  repeatable (memoIO getName >>= greet)
  doRepeat

  putStrLn "the memo outside it"
  repeatable . greet =<< memoIO getName
  doRepeat

  putStrLn "recorded, then replayed"
  Right () <- runExceptT (join (record (greet (sample getName))))

  putStrLn "a replay that takes another path"
  let asksTwiceOnReplay = do
        replaying <- ask
        greet (sample getName)
        when replaying (greet (sample getName))
  replayed <- runExceptT (join (record asksTwiceOnReplay))
  either (putStrLn . ("  " ++) . show) pure replayed

-- Set-up
-- A prompt that gets the next answer each time it runs.
keyboard :: [String] -> IO (IO String)
keyboard answers = do
  waiting <- newIORef answers
  pure $ do
    answer <- concat . take 1 <$> readIORef waiting
    modifyIORef waiting (drop 1)
    answer <$ putStrLn ("  name? " ++ answer)
