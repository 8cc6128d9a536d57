import Control.Monad.RWS
import Data.Dynamic

type ReplayT = RWST Bool [Dynamic] [Dynamic] IO

sample :: Typeable a => IO a -> ReplayT a
sample action = liftIO action >>= \a -> a <$ tell [toDyn a]

-- The call of record is missing.
main :: IO String
main = sample getLine
