import Control.Concurrent.MVar
import Control.Monad.Except
import Control.Monad.State
import Data.Dynamic
import Data.IORef
import Data.List (partition)

data Mismatch = NotRecorded String | WrongType String | Unused String
  deriving Show

data Tape = Recording [(String, Dynamic)] | Playing [(String, Dynamic)]
type ReplayT m = StateT Tape (ExceptT Mismatch m)

sample :: (Monad m, Typeable a) => m a -> String -> ReplayT m a
sample action name = get >>= \tape -> case tape of
  Recording taken -> do
    value <- lift (lift action)
    value <$ put (Recording (taken ++ [(name, toDyn value)]))
  Playing left -> case partition ((== name) . fst) left of
    ([], _) -> throwError (NotRecorded name)
    ((_, value) : same, others) -> do
      put (Playing (same ++ others))
      maybe (throwError (WrongType name)) pure (fromDynamic value)

record :: Monad m => ReplayT m a -> ExceptT Mismatch m (a, ExceptT Mismatch m a)
record action = fmap (replay . samples) <$> runStateT action (Recording [])
  where
    samples (Recording taken) = taken
    samples (Playing left) = left
    replay taken = do
      (result, tape) <- runStateT action (Playing taken)
      result <$ forM_ (samples tape) (throwError . Unused . fst)

memoIO :: IO a -> IO (IO a)
memoIO action = do
  memo <- newMVar Nothing
  pure $ modifyMVar memo $ fmap (\a -> (Just a, a)) . maybe action pure

greet :: MonadIO m => m String -> m ()
greet getName = getName >>= \name -> liftIO (putStrLn ("  hello " ++ name))

main :: IO ()
main = do
  ask <- keyboard ["red", "green", "blue", "amber", "violet"]
  lastAction <- newIORef (pure ())
  let repeatable action = writeIORef lastAction action >> action
      repeatLast = join (readIORef lastAction)

  putStrLn "the memo inside the action"
  repeatable (memoIO ask >>= greet)
  repeatLast

  putStrLn "the memo outside it"
  repeatable . greet =<< memoIO ask
  repeatLast

  putStrLn "recorded, then replayed"
  Right () <- runExceptT (record (greet (sample ask "name")) >>= snd)

  putStrLn "a replay that takes another path"
  field <- newMVar "name"
  let fickle = liftIO (swapMVar field "title") >>= sample ask
  astray <- runExceptT (record (greet fickle) >>= snd)
  either (putStrLn . ("  " ++) . show) pure astray

-- Set-up: a prompt that gets the next answer each time it runs.
keyboard :: [String] -> IO (IO String)
keyboard answers = do
  waiting <- newIORef answers
  pure $ do
    answer <- atomicModifyIORef waiting (\as -> (drop 1 as, concat (take 1 as)))
    answer <$ putStrLn ("  name? " ++ answer)
