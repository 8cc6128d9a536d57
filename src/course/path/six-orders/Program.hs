-- The loop of the step "The order of handlers", with its errors, state and log handled in all six orders.
{-# LANGUAGE ConstraintKinds, FlexibleContexts #-}
import Control.Monad.Except
import Control.Monad.State
import Control.Monad.Writer
import Data.Function ((&))
import Helpers (Count, contents, isDirectory, onDisk)

data TooMany = TooMany deriving Show

type App m =
  (MonadError TooMany m, MonadState Int m,
   MonadWriter [Count] m, MonadIO m)

loop :: App m => FilePath -> m ()
loop path = do
  entries <- liftIO (contents path)
  tell [(path, length entries)]
  modify (+ length entries)
  total <- get
  when (total > 5) (throwError TooMany)
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when directory (loop entry)

errorsStateLog = walk
  & runExceptT
  & flip runStateT 0
  & runWriterT
  where
    walk :: ExceptT TooMany (StateT Int (WriterT [Count] IO)) ()
    walk = loop "home"

errorsLogState = walk
  & runExceptT
  & runWriterT
  & flip runStateT 0
  where
    walk :: ExceptT TooMany (WriterT [Count] (StateT Int IO)) ()
    walk = loop "home"

stateErrorsLog = walk
  & flip runStateT 0
  & runExceptT
  & runWriterT
  where
    walk :: StateT Int (ExceptT TooMany (WriterT [Count] IO)) ()
    walk = loop "home"

stateLogErrors = walk
  & flip runStateT 0
  & runWriterT
  & runExceptT
  where
    walk :: StateT Int (WriterT [Count] (ExceptT TooMany IO)) ()
    walk = loop "home"

logErrorsState = walk
  & runWriterT
  & runExceptT
  & flip runStateT 0
  where
    walk :: WriterT [Count] (ExceptT TooMany (StateT Int IO)) ()
    walk = loop "home"

logStateErrors = walk
  & runWriterT
  & flip runStateT 0
  & runExceptT
  where
    walk :: WriterT [Count] (StateT Int (ExceptT TooMany IO)) ()
    walk = loop "home"

main :: IO ()
main = onDisk $ do
  errorsStateLog >>= print
  errorsLogState >>= print
  stateErrorsLog >>= print
  stateLogErrors >>= print
  logErrorsState >>= print
  logStateErrors >>= print
