import Control.Exception
import Control.Monad (forM_)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Except
import Data.Maybe (fromMaybe)

newtype UnknownApn = UnknownApn String deriving Show
instance Exception UnknownApn

pools :: [(String, String)]
pools = [("internet", "10.1.0.0/16")]

withThrowE :: String -> ExceptT UnknownApn IO String
withThrowE apn =
  maybe (throwE (UnknownApn apn)) pure (lookup apn pools)

withThrowIO :: String -> IO String
withThrowIO apn =
  maybe (throwIO (UnknownApn apn)) pure (lookup apn pools)

withThrow :: String -> IO String
withThrow apn =
  pure (fromMaybe (throw (UnknownApn apn)) (lookup apn pools))

attempt :: ExceptT UnknownApn IO String -> IO String
attempt action = handled `catch` defect
  where
    -- evaluate uses the value now, so that catch sees a lazy throw.
    handled = runExceptT action >>= either failure evaluate
    failure (UnknownApn apn) = pure ("a failure, for " ++ apn)
    defect (UnknownApn apn) = pure ("a defect, for " ++ apn)

main :: IO ()
main = forM_ ["internet", "nowhere"] $ \apn -> do
  say "throwE" =<< attempt (withThrowE apn)
  say "throwIO" =<< attempt (lift (withThrowIO apn))
  say "throw" =<< attempt (lift (withThrow apn))
  where
    say how outcome = putStrLn (how ++ ": " ++ outcome)
