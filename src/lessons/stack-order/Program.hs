{-# LANGUAGE FlexibleContexts #-}
import Control.Monad.Except
import Control.Monad.State
import Control.Monad.Writer

type Log = [Int]

-- m is any stack that has a log and errors, in either order.
tellAndFail :: (MonadWriter Log m, MonadError String m) => m ()
tellAndFail = tell [2] >> throwError "boom"

writing :: (MonadWriter Log m, MonadError String m) => m ()
writing = do
  tell [1]
  tellAndFail `catchError` \_ -> tell [3]

logKept :: Log
logKept = execWriter (runExceptT writing)

logUndone :: Either String Log
logUndone = runExcept (execWriterT writing)

putAndFail :: (MonadState Int m, MonadError String m) => m ()
putAndFail = put 2 >> throwError "boom"

updating :: (MonadState Int m, MonadError String m) => m Int
updating = do
  put 1
  putAndFail `catchError` \_ -> pure ()
  get

stateKept :: Either String Int
stateKept = evalState (runExceptT updating) 0

stateUndone :: Either String Int
stateUndone = runExcept (evalStateT updating 0)

main :: IO ()
main = do
  putStrLn ("ExceptT over Writer: " ++ show logKept)
  putStrLn ("WriterT over Except: " ++ either id show logUndone)
  putStrLn ("ExceptT over State: " ++ either id show stateKept)
  putStrLn ("StateT over Except: " ++ either id show stateUndone)
