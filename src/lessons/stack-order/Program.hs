{-# LANGUAGE FlexibleContexts #-}
import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State
import Control.Monad.Writer
import Data.List (nub)

type Log = [Int]
type Depth = Int

writing :: (MonadWriter Log m, MonadError String m) => m ()
writing = do
  tell [1]
  let branch = tell [2] >> throwError "boom"
  branch `catchError` \_ -> tell [3]

updating :: (MonadState Int m, MonadError String m) => m Int
updating = do
  put 1
  let branch = put 2 >> throwError "boom"
  branch `catchError` \_ -> pure ()
  get

reading :: (MonadReader Depth m, MonadError Depth m) => m String
reading = local (+ 1) (ask >>= throwError) `catchError` \inner ->
  asks $ \outer ->
    "thrown at depth " ++ show inner ++ ", caught at depth " ++ show outer

main :: IO ()
main = do
  say "WriterT over Except" $ show <$> runExcept (execWriterT writing)
  say "ExceptT over Writer" $ Right (show (execWriter (runExceptT writing)))
  say "StateT over Except" $ show <$> runExcept (evalStateT updating 0)
  say "ExceptT over State" $ show <$> evalState (runExceptT updating) 0
  mapM_ (say "ReaderT in either order" . either (Left . show) Right) $
    nub [runExcept (runReaderT reading 0), runReader (runExceptT reading) 0]
  where
    say order result = putStrLn (order ++ ": " ++ either id id result)
